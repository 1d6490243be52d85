<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-deploy</artifactId>
  <description>The distribution, its launchers and the local cluster</description>

  <properties>
    <postgresql.platform>linux-amd64</postgresql.platform>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-cli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.zonky.test.postgres</groupId>
      <artifactId>embedded-postgres-binaries-${postgresql.platform}</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
      <scope>runtime</scope>
    </dependency>
    <!-- Only for its licence texts, which the build copies. -->
    <dependency>
      <groupId>org.spdx</groupId>
      <artifactId>java-spdx-library</artifactId>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <executions>
          <execution>
            <id>launcher</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-resources</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}/launcher</outputDirectory>
              <!-- The usual delimiters are the shell's too. -->
              <useDefaultDelimiters>false</useDefaultDelimiters>
              <delimiters>
                <delimiter>@</delimiter>
              </delimiters>
              <resources>
                <resource>
                  <directory>src/launcher</directory>
                  <filtering>true</filtering>
                </resource>
              </resources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- The manifest names the platform's PostgreSQL, which can change while no file does. -->
          <forceCreation>true</forceCreation>
          <archive>
            <manifest>
              <mainClass>io.paraload.deploy.Main</mainClass>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>license-maven-plugin</artifactId>
        <!-- The last that runs on Maven 3.8. -->
        <version>2.7.1</version>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>add-third-party</goal>
            </goals>
            <configuration>
              <force>true</force>
              <!-- The assembly also takes checker-qual, which pgjdbc names as a dependency. -->
              <includedScopes>compile,runtime,provided</includedScopes>
              <excludedGroups>^io\.paraload</excludedGroups>
              <fileTemplate>${project.basedir}/src/licenses/jars.ftl</fileTemplate>
              <outputDirectory>${project.build.directory}/license-list</outputDirectory>
              <thirdPartyFilename>jars.tsv</thirdPartyFilename>
              <!-- An SPDX identifier, and then the POMs' own spellings of it. -->
              <licenseMerges>
                <licenseMerge>Apache-2.0|Apache 2.0 License|Apache License 2.0|Apache License, Version 2.0|The Apache License, Version 2.0|The Apache Software License, Version 2.0|The Apache Software License, version 2.0</licenseMerge>
                <licenseMerge>BSD-2-Clause|BSD 2-Clause License</licenseMerge>
                <licenseMerge>BSD-3-Clause|Go License</licenseMerge>
                <licenseMerge>CC0-1.0|Public Domain, per Creative Commons CC0</licenseMerge>
                <licenseMerge>GPL-3.0-only|GENERAL PUBLIC LICENSE, version 3 (GPL-3.0)</licenseMerge>
                <licenseMerge>LGPL-3.0-only|GNU LESSER GENERAL PUBLIC LICENSE, version 3 (LGPL-3.0)</licenseMerge>
                <licenseMerge>MIT|MIT License|The MIT License</licenseMerge>
                <licenseMerge>MPL-1.1|Mozilla Public License Version 1.1</licenseMerge>
              </licenseMerges>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.1</version>
        <executions>
          <execution>
            <id>licenses</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <classpathScope>test</classpathScope>
              <arguments>
                <argument>-classpath</argument>
                <classpath/>
                <argument>io.paraload.deploy.licenses.LicenseWriter</argument>
                <argument>${project.build.directory}/license-list/jars.tsv</argument>
                <argument>${project.basedir}/src/licenses/supplement.tsv</argument>
                <argument>${project.build.directory}/licenses</argument>
              </arguments>
            </configuration>
          </execution>
          <execution>
            <id>manual</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-classpath</argument>
                <classpath/>
                <argument>io.paraload.deploy.Manual</argument>
                <argument>${project.build.directory}/manual</argument>
                <argument>${project.version}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <configuration>
          <appendAssemblyId>false</appendAssemblyId>
          <attach>false</attach>
          <tarLongFileMode>posix</tarLongFileMode>
        </configuration>
        <executions>
          <execution>
            <id>tree</id>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>paraload</finalName>
              <descriptors>
                <descriptor>src/assembly/tree.xml</descriptor>
              </descriptors>
            </configuration>
          </execution>
          <execution>
            <id>tarball</id>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>paraload-${project.version}</finalName>
              <descriptors>
                <descriptor>src/assembly/tarball.xml</descriptor>
              </descriptors>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>linux-arm64</id>
      <activation>
        <os>
          <name>linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <postgresql.platform>linux-arm64v8</postgresql.platform>
      </properties>
    </profile>
    <profile>
      <id>macos-x86-64</id>
      <activation>
        <os>
          <name>mac os x</name>
          <arch>x86_64</arch>
        </os>
      </activation>
      <properties>
        <postgresql.platform>darwin-amd64</postgresql.platform>
      </properties>
    </profile>
    <profile>
      <id>macos-arm64</id>
      <activation>
        <os>
          <name>mac os x</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <postgresql.platform>darwin-arm64v8</postgresql.platform>
      </properties>
    </profile>
  </profiles>
</project>
